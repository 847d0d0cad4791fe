mod random_traits;
