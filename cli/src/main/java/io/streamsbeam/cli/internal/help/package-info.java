/** What the tool says about itself: its version, pipeline options and shell completion. */
@NullMarked
package io.streamsbeam.cli.internal.help;

import org.jspecify.annotations.NullMarked;
