mod curves;
mod dialects;
mod formulas;
mod lists;
