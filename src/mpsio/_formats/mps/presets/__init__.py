"""What the NAG and IMSL routines share. Each is a preset of the parser's rules, and a view of its result."""
