"""The methods that answer many searches at once, and the planner that picks one."""
