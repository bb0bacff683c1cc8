/** Edits, as NETCONF's edit-config defines them. A file to load is the edit that merges it. */
@NullMarked
package io.vccvd.yang.edit;

import org.jspecify.annotations.NullMarked;
