"""Compilation, threads, memory and settings. Nothing here knows about graphs."""
