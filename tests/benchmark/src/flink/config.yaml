# What Flink gets beside its RocksDB back end, so that its checkpoints too write only what changed.
execution.checkpointing.incremental: true
