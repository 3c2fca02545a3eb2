# Dask settings for hxopt's long, even tasks. Copy this file to ~/.config/dask/ on the cluster's machines.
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
