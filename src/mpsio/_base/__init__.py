"""What every other folder needs: errors and their codes, findings, tuning, core counts and threads."""
