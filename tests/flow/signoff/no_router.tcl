# For a test of the choice of window alone, which need not wait for the router.

proc route_in_detail {} {}
proc drt::detailed_route_num_drvs {} {return 0}
