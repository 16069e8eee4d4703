# The wheel knows no version, and has no -metrics option.
proc ord::openroad_version {} {return $::stand_in(version)}
utl::open_metrics $stand_in(metrics)
source $stand_in(script)
utl::close_metrics $stand_in(metrics)
