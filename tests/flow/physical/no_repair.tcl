# Makes hold repair give up on every endpoint.

proc repair_timing {args} {}
