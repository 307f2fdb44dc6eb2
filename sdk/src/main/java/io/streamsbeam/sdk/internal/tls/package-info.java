/** Trust in servers whose certificates the JVM does not know. */
@NullMarked
package io.streamsbeam.sdk.internal.tls;

import org.jspecify.annotations.NullMarked;
