"""The guess decides the route, and a free final time fits the standard form."""
