/** The options in parsed form, and what the runner needs of the connectors below. */
@NullMarked
package io.streamsbeam.sdk.internal;

import org.jspecify.annotations.NullMarked;
