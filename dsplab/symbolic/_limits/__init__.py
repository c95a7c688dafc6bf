"""The initial- and final-value theorems, in s or in z."""
