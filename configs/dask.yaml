# Dask settings for hxopt's long, even tasks: export DASK_CONFIG=configs/dask.yaml where the scheduler and workers start.
# They slow the timers with which Dask watches itself. Its own values are in the comments.
distributed:
  admin:
    tick:
      interval: 500ms  # 20ms
    system-monitor:
      interval: 5s  # 500ms
  worker:
    profile:
      enabled: false  # true
    memory:
      monitor-interval: 1s  # 100ms
