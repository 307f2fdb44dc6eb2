/** What runs on a task manager beside Beam's operators: set-up of the job, and of its harnesses. */
@NullMarked
package io.streamsbeam.context.flink.internal.worker;

import org.jspecify.annotations.NullMarked;
