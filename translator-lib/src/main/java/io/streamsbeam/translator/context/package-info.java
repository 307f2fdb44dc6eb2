/**
 * The plug-in interface of a context: a place where jobs run. The runner and the command line know
 * contexts only through these types.
 */
@NullMarked
package io.streamsbeam.translator.context;

import org.jspecify.annotations.NullMarked;
