"""A short paper with a question of each form."""

from decimal import Decimal

from hudex_desktop.client import Question, StartExam, Text, Typed

# It is in everything that would give an answer away.
SECRET = "kept-back"
_WHY = Text(f"Because {SECRET}.", f"Mert {SECRET}.")
_CHOICES = (Text("Power", "Áram"), Text("Coal", "Szén"), Text("Gas", "Gáz"))
PAPER = (
    Question(
        f"{SECRET}/1",
        "risks",
        SECRET,
        Text("Solid?", "Szilárd?"),
        _CHOICES,
        1,
        _WHY,
    ),
    Question(
        f"{SECRET}/2",
        "market_structure",
        SECRET,
        Text("Which are listed?", "Melyek vannak bevezetve?"),
        _CHOICES,
        0,
        _WHY,
        "several",
        (2,),
    ),
    Question(
        f"{SECRET}/3",
        "product_specifications",
        SECRET,
        Text("How many hours has August?", "Hány órából áll az augusztus?"),
        (Text(f"744 {SECRET}", f"744 {SECRET}"),),
        0,
        _WHY,
        "number",
        typed=Typed(Decimal(744), Text("hours", "óra"), Decimal("0.5")),
    ),
)
ALL_RIGHT = {0: 1, 1: (0, 2), 2: "744"}
EXAM = StartExam(title="Week 1", questions=PAPER, minutes=10, pass_percent=66)
