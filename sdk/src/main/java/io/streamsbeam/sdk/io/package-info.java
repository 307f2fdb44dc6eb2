/** Input and output for applications: topics between jobs, and the options of {@code swift://}. */
@NullMarked
package io.streamsbeam.sdk.io;

import org.jspecify.annotations.NullMarked;
