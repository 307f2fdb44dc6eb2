/**
 * The application that is timed: every load as a Beam pipeline that knows nothing of its runner,
 * and plain Java loops that compute the same results.
 */
@NullMarked
package io.streamsbeam.tests.benchmark.loads;

import org.jspecify.annotations.NullMarked;
