package io.streamsbeam.engine.internal.disk;

import org.rocksdb.BlockBasedTableConfig;
import org.rocksdb.BloomFilter;
import org.rocksdb.CompactionOptionsUniversal;
import org.rocksdb.CompactionStyle;
import org.rocksdb.CompressionType;
import org.rocksdb.IndexType;
import org.rocksdb.InfoLogLevel;
import org.rocksdb.LRUCache;
import org.rocksdb.Options;
import org.rocksdb.WriteBufferManager;
import org.rocksdb.WriteOptions;

/** The options of a job's databases, and the one cache that bounds their memory. */
final class RocksSettings {
  private final LRUCache cache;
  private final WriteBufferManager buffers;
  private final BloomFilter filter = new BloomFilter(10);
  private final CompactionOptionsUniversal compaction =
      new CompactionOptionsUniversal().setMaxSizeAmplificationPercent(100);

  final Options options = new Options();

  /** No log: a job starts again from a checkpoint, never from its working files. */
  final WriteOptions writing = new WriteOptions().setDisableWAL(true);

  RocksSettings(long bytes) {
    cache = new LRUCache(bytes, 3, false, 0.5);
    buffers = new WriteBufferManager(bytes / 2, cache);
    options
        .setCreateIfMissing(true)
        .setWriteBufferManager(buffers)
        .setWriteBufferSize(32 << 20)
        .setMemtableWholeKeyFiltering(true)
        .setMemtablePrefixBloomSizeRatio(0.02)
        // Merges files of like size, so a small change seldom rewrites what a checkpoint holds.
        .setCompactionStyle(CompactionStyle.UNIVERSAL)
        .setCompactionOptionsUniversal(compaction)
        .setLevel0FileNumCompactionTrigger(8)
        .setCompressionType(CompressionType.LZ4_COMPRESSION)
        .setMaxManifestFileSize(256 << 10)
        .setAllowFAllocate(false)
        .setAvoidFlushDuringShutdown(true)
        .setStatsDumpPeriodSec(0)
        .setInfoLogLevel(InfoLogLevel.ERROR_LEVEL)
        .setTableFormatConfig(
            new BlockBasedTableConfig()
                .setBlockCache(cache)
                .setFilterPolicy(filter)
                .setCacheIndexAndFilterBlocks(true)
                .setIndexType(IndexType.kTwoLevelIndexSearch)
                .setPartitionFilters(true));
  }

  void close() {
    writing.close();
    options.close();
    compaction.close();
    filter.close();
    buffers.close();
    cache.close();
  }
}
