/** Sorted rows on disk, in RocksDB. Nothing native is loaded until a job opens a database. */
@NullMarked
package io.streamsbeam.engine.internal.disk;

import org.jspecify.annotations.NullMarked;
