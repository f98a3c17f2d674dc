from typing import final

@final
class Constraints:
    def __init__(
        self, heads: list[int | None], labels: list[str | None], label_numbers: dict[str, int]
    ) -> None: ...
    def given_arcs(self) -> set[int]: ...
    def set_phrases(
        self,
        phrases: list[tuple[int, int | None, bool]],
        words: list[tuple[int | None, int | None]],
    ) -> None: ...
