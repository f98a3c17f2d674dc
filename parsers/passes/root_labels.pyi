from typing import final

@final
class RootLabelFilter: ...
