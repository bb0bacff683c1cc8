/**
 * The data plane of a provider edge, as a library: start with {@code engine.Engine}. This package holds only the
 * annotation that says what is not part of the library's API. It is not API itself.
 */
@Internal
@NullMarked
package io.vccvd.dataplane;

import org.jspecify.annotations.NullMarked;
