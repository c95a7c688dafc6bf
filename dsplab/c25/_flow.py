"""Which data pages may be current at each instruction, by following the branches."""

from collections import defaultdict

from dsplab.c25._decoding import Operation

AT_START, UNKNOWN = -1, -2  # in place of a page: the one that the program starts with, and one read from memory


def _pages_after(operation: Operation, before: set[int]) -> set[int]:
    if operation.instruction.mnemonic == "LDPK":
        return {operation.k}
    return {UNKNOWN} if operation.instruction.mnemonic in ("LDP", "LST") else before


def _successors(address: int, operation: Operation, after_calls: list[int]) -> list[int]:
    instruction = operation.instruction
    following = address + instruction.size
    if instruction.mnemonic in ("B", "CALL"):
        return [operation.K]
    if instruction.mnemonic == "RET":
        return after_calls
    if instruction.mnemonic == "BACC":
        return []
    return [following, operation.K] if instruction.form == "pma[,*]" else [following]


def possible_pages(operations: dict[int, Operation], entry: int) -> dict[int, set[int]]:
    """By program address."""
    after_calls = [at + 2 for at, operation in operations.items() if operation.instruction.mnemonic == "CALL"]
    pages: dict[int, set[int]] = defaultdict(set)

    def spread(start: int, first: set[int]) -> None:
        waiting = [(start, first)]
        while waiting:
            address, arriving = waiting.pop()
            if address in operations and not arriving <= pages[address]:
                pages[address] |= arriving
                leaving = _pages_after(operations[address], arriving)
                waiting += [(to, leaving) for to in _successors(address, operations[address], after_calls)]

    spread(entry, {AT_START})
    # What no branch leads to, such as an interrupt's handler, may begin on any page that the program sets.
    ever_set = {page for operation in operations.values() for page in _pages_after(operation, set())}
    for address in operations:
        if not pages[address]:
            spread(address, ever_set or {AT_START})
    return pages
