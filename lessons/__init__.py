"""The course: its order in course.toml, and one folder for each lesson.

`kit` turns a folder into a page, and `common` holds what several lessons compute or draw.
See docs/writing-lessons.md.
"""
