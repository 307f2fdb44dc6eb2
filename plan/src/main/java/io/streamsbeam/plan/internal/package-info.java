/** What a job runs, and where. Siblings use this package, and none below it. */
@NullMarked
package io.streamsbeam.plan.internal;

import org.jspecify.annotations.NullMarked;
