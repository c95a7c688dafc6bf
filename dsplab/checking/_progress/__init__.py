"""What a student has done: kept in their course folder, and summed up."""
