# Usage: sh watchdog.sh SCRATCH_FOLDER, as the leader of a run's process group.
# Waits until standard input closes, which happens however the run that started it ends.
read -r _
command -p rm -rf -- "$1"
kill -KILL "-$$"
