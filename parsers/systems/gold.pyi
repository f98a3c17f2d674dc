from typing import final

@final
class Gold: ...
