"""Speed and accuracy studies, each against a baseline in the same run."""
