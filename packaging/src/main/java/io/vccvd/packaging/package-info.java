/** Programs that the build runs. None of them is shipped. */
@NullMarked
package io.vccvd.packaging;

import org.jspecify.annotations.NullMarked;
