"""A plan cannot know the future, so measure the state and plan again."""
