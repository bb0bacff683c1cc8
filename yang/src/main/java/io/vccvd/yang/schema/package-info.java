/**
 * The YANG modules, parsed by YANG Tools during the build and boiled down to what data handling needs. Immutable once loaded, and
 * usable from any thread.
 */
@NullMarked
package io.vccvd.yang.schema;

import org.jspecify.annotations.NullMarked;
