"""How problems and results enter and leave the pages: links, uploads, downloads and pins."""

from ui.sharing.actions import explorer_actions

__all__ = ["explorer_actions"]
