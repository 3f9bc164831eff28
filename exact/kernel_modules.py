"""Which of the check's compiled modules a plant is likely to need. After a wrong guess it compiles for itself."""

from cellwright.exact.sizes import PROVABLE_PARTS

LISTING = "cellwright.exact.enumeration.kernels"
TRANSFER_LISTING = "cellwright.exact.enumeration.transfer_kernels"
PRICING = "cellwright.exact.column_generation.kernels"
ALL_KERNELS = (LISTING, TRANSFER_LISTING, PRICING)

_PRICED_PARTS = range(11, 251)


def likely_kernels(parts: int, allow_transfers: bool) -> tuple[str, ...]:
    listing = (TRANSFER_LISTING if allow_transfers else LISTING,) if parts <= PROVABLE_PARTS else ()
    return (*listing, PRICING) if parts in _PRICED_PARTS and not allow_transfers else listing
