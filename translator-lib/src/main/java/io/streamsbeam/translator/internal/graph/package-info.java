/** The job graph: Beam's portable pipeline, and our plan of steps, widths and fused stages. */
@NullMarked
package io.streamsbeam.translator.internal.graph;

import org.jspecify.annotations.NullMarked;
