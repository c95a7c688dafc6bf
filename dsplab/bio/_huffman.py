"""Huffman's code."""

import heapq
from collections.abc import Hashable, Mapping
from typing import TypeVar

from dsplab._core.validate import positive

Symbol = TypeVar("Symbol", bound=Hashable)


def canonical_code(lengths: Mapping[Symbol, int]) -> dict[Symbol, str]:
    """The prefix code that counts upward, so that the lengths alone are its table."""
    code, word, last = {}, 0, 0
    for symbol, length in sorted(lengths.items(), key=lambda item: item[1]):
        word <<= length - last
        code[symbol], word, last = f"{word:0{length}b}", word + 1, length
    return code


def huffman_code(counts: Mapping[Symbol, float]) -> dict[Symbol, str]:
    """A shortest prefix code. A lone symbol takes one bit.

    Parameters
    ----------
    counts : dict
        How often each symbol occurs, or its probability.

    Returns
    -------
    dict
        Each symbol's word, as text of 0s and 1s.

    Examples
    --------
    >>> huffman_code({"a": 5, "b": 2, "c": 1})
    {'a': '0', 'b': '10', 'c': '11'}
    """
    if not isinstance(counts, Mapping) or not counts:
        raise TypeError("counts is a dict from each symbol to how often it occurs, such as collections.Counter(x)")
    heap = [(positive(count, "each count"), k) for k, count in enumerate(counts.values())]
    heapq.heapify(heap)
    parents, root = {}, len(counts) - 1
    while len(heap) > 1:
        (first, a), (second, b), root = heapq.heappop(heap), heapq.heappop(heap), root + 1
        parents[a] = parents[b] = root
        heapq.heappush(heap, (first + second, root))
    depths = {root: 0}
    for node in range(root - 1, -1, -1):
        depths[node] = depths[parents[node]] + 1
    return canonical_code({symbol: max(1, depths[k]) for k, symbol in enumerate(counts)})
