/** The way of a submission to its context, and the JSON and text of what contexts report. */
@NullMarked
package io.streamsbeam.translator.internal;

import org.jspecify.annotations.NullMarked;
