/** What the runner shares with the contexts and the tool. Applications must not depend on it. */
@NullMarked
package io.streamsbeam.translator.internal;

import org.jspecify.annotations.NullMarked;
