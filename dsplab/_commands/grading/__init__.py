"""Runs a student's notebook in a child process, and marks its answers in this one."""
