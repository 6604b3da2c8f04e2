"""The book: running the chapters, their figures and widgets, and the teacher's kit."""
