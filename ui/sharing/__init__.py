"""How problems and results enter and leave the pages: links, uploads, downloads and pins."""
