"""Problems and solutions as files hold them: checked JSON, safe CSV, and whole writes."""
