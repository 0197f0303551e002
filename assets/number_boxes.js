// A browser's number box drops a comma, so that 0,1 becomes 1. Here it becomes a point.

function mendNumber(event) {
  const box = event.target;
  if (box.type !== "number" || !event.data || event.defaultPrevented) return;
  const typed = event.data.replaceAll(",", ".");
  // In a box for whole numbers, a mark before three digits can only separate thousands.
  const whole = /^\d+$/.test(typed) ? box.value + typed : typed;
  const isGrouped = Number.isInteger(Number(box.step)) && /^\d+(\.\d{3})+$/.test(whole);
  if (!isGrouped && typed === event.data) return;
  event.preventDefault();
  if (isGrouped) box.select();
  document.execCommand("insertText", false, isGrouped ? whole.replaceAll(".", "") : typed);
}

addEventListener("beforeinput", mendNumber);
