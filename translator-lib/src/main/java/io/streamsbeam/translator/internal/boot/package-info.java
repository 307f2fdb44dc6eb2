/**
 * What runs before the runtime is on the class path. These classes lie loose in every bundle, so
 * they use only the JDK and each other, and have no nested classes.
 */
@NullMarked
package io.streamsbeam.translator.internal.boot;

import org.jspecify.annotations.NullMarked;
