"""What the pages share: the frame, controls held in the URL, charts and the cached solve."""
