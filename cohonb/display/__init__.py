"""Figures, controls and tables. Each lesson's own are in ``cohonb.display.lessonN``."""

__all__: list[str] = []
