from typing import final

@final
class Candidates: ...
