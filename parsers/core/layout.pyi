ATTRIBUTES: dict[str, int]
SLOT_FIELDS: dict[str, int]
REGISTERS: dict[str, int]
VALUES: dict[str, int]
SOURCE_ATTRIBUTES: dict[str, int]
SOURCE_STEPS: dict[str, int]
SOURCE_RELATIONS: dict[str, int]
MAX_LENGTH: int
MAX_LABEL: int
