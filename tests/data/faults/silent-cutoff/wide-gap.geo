gap = 0.55;
Include "../default-order/adddrop.geo";
