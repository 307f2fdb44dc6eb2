/** The commands that start, stop and describe the instance. */
@NullMarked
package io.streamsbeam.cli.internal.instance;

import org.jspecify.annotations.NullMarked;
