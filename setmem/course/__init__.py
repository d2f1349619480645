"""The data and the self-checks of the book's exercises. Their text is in the notebooks."""

from setmem.course._catalogue import exercise
from setmem.course._exercise import Exercise, Feedback

__all__ = ["Exercise", "Feedback", "exercise"]
