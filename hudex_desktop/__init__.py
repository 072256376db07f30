"""HUDEX Desktop. Only hudex_desktop.client is public; every other module is private."""

__all__ = ("__version__",)
__version__ = "0.1.0"
