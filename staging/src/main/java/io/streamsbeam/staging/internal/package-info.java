/** Finds, filters and packs the jars and files that go with a job. */
@NullMarked
package io.streamsbeam.staging.internal;

import org.jspecify.annotations.NullMarked;
