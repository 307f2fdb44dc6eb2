/**
 * What every module may use: reading what users type and save, safe files, JSON, and masking
 * secrets.
 */
@NullMarked
package io.streamsbeam.base.internal;

import org.jspecify.annotations.NullMarked;
