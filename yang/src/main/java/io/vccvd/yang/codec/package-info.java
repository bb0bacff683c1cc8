/**
 * XML and RFC 7951 JSON, in and out. Both are first read into Elements, which keep their lines, and then bound to the
 * schema in one place.
 */
@NullMarked
package io.vccvd.yang.codec;

import org.jspecify.annotations.NullMarked;
