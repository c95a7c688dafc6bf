"""From a system in any form to its formula, and from a formula to numbers."""
