ATTRIBUTES: dict[str, int]
SLOT_FIELDS: dict[str, int]
REGISTERS: dict[str, int]
VALUES: dict[str, int]
MAX_LENGTH: int
MAX_LABEL: int
