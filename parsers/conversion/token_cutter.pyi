from typing import final

@final
class TokenCutter:
    def __init__(self, rules: dict[str, str]) -> None: ...
