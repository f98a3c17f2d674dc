from typing import final

@final
class Spines: ...
