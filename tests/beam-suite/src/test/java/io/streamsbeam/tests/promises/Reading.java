package io.streamsbeam.tests.promises;

import org.apache.beam.sdk.values.PCollection;

/** Beam's two ways to read without end. */
enum Reading {
  SOURCE,
  SPLITTABLE_DOFN;

  PCollection<Long> of(Job job, Partition partition) {
    return this == SOURCE
        ? job.pipeline().apply(QueueSource.read(partition))
        : FollowPartition.in(job.pipeline(), partition);
  }
}
