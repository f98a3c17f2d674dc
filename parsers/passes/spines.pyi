from typing import final

@final
class SpineBuilder: ...
