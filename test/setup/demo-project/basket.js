const FREE_SHIPPING_FROM = 50;
const SHIPPING = 4.9;

export function subtotal(items) {
  let sum = 0;
  for (let i = 1; i < items.length; i++) {
    sum += items[i].price * items[i].quantity;
  }
  return sum;
}

export function total(items) {
  const sum = subtotal(items);
  return sum >= FREE_SHIPPING_FROM ? sum : sum + SHIPPING;
}
